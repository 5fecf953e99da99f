!> Chooses among the builds of kernels.f90 at run time.
module olmed_dispatch
   use, intrinsic :: iso_c_binding, only: c_int
   use olmed_kernel_set, only: kernel_set_t
   use olmed_kernels_avx2, only: get_avx2 => get_kernels
   use olmed_kernels_avx512, only: get_avx512 => get_kernels
   use olmed_kernels_baseline, only: get_baseline => get_kernels
   implicit none (type, external)
   private
   public :: choose_kernels, best_instruction_set

   integer, parameter :: avx2 = 1, avx512 = 2

   interface
      integer(c_int) function best_instruction_set() bind(c, name="olmed_instruction_set")
         import :: c_int
         implicit none (type, external)
      end function best_instruction_set
   end interface

contains

   subroutine choose_kernels(kernels, highest)
      type(kernel_set_t), intent(out) :: kernels
      integer, intent(in) :: highest  !! the best instruction set that may be used

      select case (min(highest, best_instruction_set()))
      case (avx512)
         call get_avx512(kernels)
      case (avx2)
         call get_avx2(kernels)
      case default
         call get_baseline(kernels)
      end select
   end subroutine choose_kernels

end module olmed_dispatch
