!> Solves a mixture: by Newton's method, and where that fails by Eaves' routine on some of its columns.
!> That set of columns only grows, so the two cannot hand the problem back and forth for ever.
module olmed_equilibrium
   use olmed_kinds, only: dp, i8
   use olmed_mixing_path, only: mixing_path_t, run_mixing_path, start_mixing_path
   use olmed_mixture, only: mixture_t, reserve_columns
   use olmed_newton, only: newton_t, run_newton, start_newton
   use olmed_status, only: done, out_of_memory, stalled
   use olmed_weight_map, only: weight_map_t
   implicit none (type, external)
   private
   public :: equilibrium_t, start_equilibrium, find_equilibrium

   type :: equilibrium_t
      type(newton_t) :: newton
      logical :: walking = .false.
      type(mixing_path_t) :: walk
      type(mixture_t) :: part             !! the columns that Eaves' routine works on
      logical, allocatable :: chosen(:)   !! which those are
      integer :: walks = 0
   end type equilibrium_t

contains

   pure subroutine start_equilibrium(search, mixture, status)
      type(equilibrium_t), intent(inout) :: search
      type(mixture_t), intent(in) :: mixture
      integer, intent(out) :: status

      search%walking = .false.
      search%walks = 0
      call start_newton(search%newton, mixture, .false., status)
   end subroutine start_equilibrium

   pure subroutine find_equilibrium(search, mixture, map, allowance, budget, status)
      type(equilibrium_t), intent(inout) :: search
      type(mixture_t), intent(inout) :: mixture
      type(weight_map_t), intent(inout) :: map
      real(dp), intent(in) :: allowance(map%k)  !! see run_newton
      integer(i8), intent(inout) :: budget
      integer, intent(out) :: status

      do
         if (search%walking) then
            call run_mixing_path(search%walk, search%part, search%newton, map, allowance, budget, status)
            if (status /= done .and. status /= stalled) return
            mixture%mix(:mixture%count) = unpack(search%part%mix(:search%part%count), search%chosen, 0.0_dp)
            if (status == stalled) return
            call start_newton(search%newton, mixture, .false., status)
         else
            call run_newton(search%newton, mixture, map, allowance, budget, status)
            if (status /= stalled) return
            call choose_columns(search, mixture, status)
            if (status == done) call start_mixing_path(search%walk, search%part, status)
         end if
         if (status /= done) return
         search%walking = .not. search%walking
      end do
   end subroutine find_equilibrium

   pure subroutine choose_columns(search, mixture, status)
      type(equilibrium_t), intent(inout) :: search
      type(mixture_t), intent(in) :: mixture
      integer, intent(out) :: status
      integer :: j, stat, chosen_before

      status = out_of_memory
      if (search%walks == 0) then
         if (allocated(search%chosen)) deallocate (search%chosen)
         allocate (search%chosen(mixture%count), source=.false., stat=stat)
         if (stat /= 0) return
      end if
      chosen_before = count(search%chosen)
      search%chosen(:) = search%chosen .or. mixture%mix(:mixture%count) > 0
      search%chosen(search%newton%first_rival) = .true.
      search%walks = search%walks + 1
      search%part%count = 0
      call reserve_columns(search%part, size(mixture%drive, 1), count(search%chosen), stat)
      if (stat /= 0) return
      do j = 1, mixture%count
         if (.not. search%chosen(j)) cycle
         search%part%count = search%part%count + 1
         search%part%outcome(:, search%part%count) = mixture%outcome(:, j)
         search%part%drive(:, search%part%count) = mixture%drive(:, j)
      end do
      status = merge(done, stalled, search%part%count > chosen_before)
   end subroutine choose_columns

end module olmed_equilibrium
