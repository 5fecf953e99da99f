!> LABELF: the label of the vertex that has just entered Eaves' simplex.
module olmed_labelf
   use olmed_path, only: path_t, set_label
   use olmed_status, only: done
   use olmed_system, only: system_t
   use olmed_vcal, only: vcal
   implicit none (type, external)
   private
   public :: labelf

contains

   !> An interior vertex is a vector of weights w, and is labelled v - w + 1. One on the boundary needs no LP.
   subroutine labelf(system, path, status)
      type(system_t), intent(inout) :: system
      type(path_t), intent(inout) :: path
      integer, intent(out) :: status

      status = done
      if (path%interior) call vcal(system, path%point, path%image, status)
      if (status == done) call set_label(path)
   end subroutine labelf

end module olmed_labelf
